"""Check joints from their dimensions and member forces alone, with no mesh."""
