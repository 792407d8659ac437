from functools import partial

import pytest
from scenes import EXPORTS, Scene


@pytest.fixture(params=EXPORTS)
def scene(request):
    """Makes a scene, in one export after another."""
    return partial(Scene, **EXPORTS[request.param])
