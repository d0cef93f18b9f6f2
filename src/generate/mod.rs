//! A family and a seed become an instance.
