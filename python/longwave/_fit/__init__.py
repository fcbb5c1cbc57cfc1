"""`fit` and its result. Data flows through options, design, sampling, record and result."""
