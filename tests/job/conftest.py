from tests.assessment.conftest import no_search_for_nominal_stress  # noqa: F401
