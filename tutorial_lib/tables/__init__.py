"""The bundled data sets, and reading a file of your own."""
