"""What people look at: the report, the viewer and pictures. Nothing here is imported until it is used."""
