"""The ParaView plugin. ParaView loads `fe_hotspot_paraview.py` by its path; nothing imports it."""
