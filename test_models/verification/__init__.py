"""The studies behind docs/verification.md: python -m test_models.verification."""
