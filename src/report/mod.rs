//! Statistics, figures, tables and the page, from stored rows alone.
