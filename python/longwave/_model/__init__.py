"""What is fitted: the noise, the terms and the design. Nothing here depends on y's values."""
