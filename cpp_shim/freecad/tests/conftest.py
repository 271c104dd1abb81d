import FreeCAD
import pytest

import parts


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    return parts.library(tmp_path_factory.mktemp("rack"))


@pytest.fixture(autouse=True)
def _close_documents():
    yield
    for name in FreeCAD.listDocuments():
        FreeCAD.closeDocument(name)


@pytest.fixture(params=parts.REAL)
def real(request):
    """The path of one of other people's solids, and the side to cut it from."""
    if not parts.SHARED.is_dir():
        pytest.skip(f"{parts.SHARED} is not there")
    return parts.SHARED / request.param, parts.REAL[request.param]
