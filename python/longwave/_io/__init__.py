"""Tables, NetCDF and saved fits."""
