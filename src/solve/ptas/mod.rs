//! The algorithms of "Approximations for Throughput Maximization" (Hyatt-Denesik, Rahgoshay, Salavatipour).
