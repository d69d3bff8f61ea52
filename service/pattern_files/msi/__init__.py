"""Planet/MSI antenna pattern files."""
