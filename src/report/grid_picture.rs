//! A picture of one run of the PTAS.
