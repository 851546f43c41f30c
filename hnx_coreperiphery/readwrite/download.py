"""The files of the paper's data sets: where they come from, and where they are kept."""

import os
import time
import warnings
from pathlib import Path
from typing import Any

from ..errors import DatasetError
from .output import replacing

DATA_VARIABLE = "HNX_COREPERIPHERY_DATA"
BASE_URL = (
    "https://raw.githubusercontent.com/ftudisco/core-periphery-hypergraphs/"
    "1c608ae51daf657b09a11c778973a9aeb824d4bc/"
)
_BUSY = (429, 503)  # the server asks to be tried again
_PAUSES, _LONGEST_PAUSE = (0.5, 1.0, 2.0), 10  # seconds
SHA256 = {
    "data/NDC-classes-full/NDC-classes-full-node-labels.txt": "0848ff4b57f6611d9de6fa43efc672cd348bb537909f66dabb5a8c4f0519ed54",
    "data/NDC-classes-full/NDC-classes-full-nverts.txt": "42dadad6e08b9c4116c0a0ebcb79ae6ceb9da07d1f24b0b145c3debc204414d4",
    "data/NDC-classes-full/NDC-classes-full-simplices.txt": "76593f5ab6abb6b161b43c9a73fd6eb5d298501dc7a7fc82ed0231160ee30cca",
    "data/NDC-classes-full/NDC-classes-full-times.txt": "66b5178d127af464c2d448a0e00b77b56f38edad1f0e728fcb379c58b172230a",
    "data/NDC-substances-full/NDC-substances-full-node-labels.txt": "3f0fab9ca80fc2b54e58dbb52a2e4ad00bc7453c7e1e69066027e3b8a91dc1c4",
    "data/NDC-substances-full/NDC-substances-full-nverts.txt": "6bf1052ebf1ceebcf9d04566f950002accc3bdcfe99a06d6e1783c3400bee96d",
    "data/NDC-substances-full/NDC-substances-full-simplices.txt": "7af1275982aef2cc2ab3ae56ec8eb72f1cd0383c5b30f6bcfc2955a6e10de42e",
    "data/NDC-substances-full/NDC-substances-full-times.txt": "430d71808b56b1241abe3808a9c28b5bbe313a2e887835bdebaa3ed4cc004ab1",
    "data/email-Eu-full/email-Eu-full-nverts.txt": "11581582053d0585dbfb12bc235607acab80b775116b6c081948bd605028b0a8",
    "data/email-Eu-full/email-Eu-full-simplices.txt": "1aaf8af41d699d1809fb5e10eec81d068bca2c61a4efd47534032d06c770878a",
    "data/email-Eu-full/email-Eu-full-times.txt": "71d42d79375639f6dfffb9dabc58859ae308d4be967fcf7655d8dc1c63eefa5a",
    "data/tags-ask-ubuntu/tags-ask-ubuntu-node-labels.txt": "658c55d88cd256b76ab95ccc75189b26a2bbceb387d05a891fe2f5233684ec67",
    "data/tags-ask-ubuntu/tags-ask-ubuntu-nverts.txt": "cef4488c33fd2201fddd2aa9c0e587e6335d010adf216ccf232061ad1100ff9c",
    "data/tags-ask-ubuntu/tags-ask-ubuntu-simplices.txt": "cf1e340a695397c4013c239aa9eb9f0fecf6ff99778d7f9ec6d308c13a801d81",
    "data/tags-ask-ubuntu/tags-ask-ubuntu-times.txt": "e1b983cc442c3e026c23cfb6dad0c7267072f22bc9ce045a6fa969c0e94a9958",
    "data_citations/citeseer/hyperedges-citeseer.txt": "95ec9bbf34f57ed3a514342743f7c88c056108c05db01d2553f5ae098cdc587b",
    "data_citations/cora-cit/hyperedges-cora-cit.txt": "7299fcf8d8765d2c8639a67ae71ecca9bd166f0f456c843c6c2022c6dd0b3343",
    "data_citations/pubmed/hyperedges-pubmed.txt": "1960d51d7edcb3d1f2a014338dea3ae3e681feecc7a122df26b37c8f376a44a0",
    "data_emails/phs-email-Enron/core-phs-email-Enron.txt": "69b4e3295608eb7d27625432eeb7892cb410bdbd07bd2cb630bfce7991b4e178",
    "data_emails/phs-email-Enron/phs-email-Enron.txt": "865fdc076ca9f1cbe617bd31787331eb4c095f5bc6dbd19de807eab8d64c625d",
    "data_emails/phs-email-W3C/core-phs-email-W3C.txt": "7534350ff9a306e5be6314316dae5f118f4c8df45e181168a2e6da897fc5742d",
    "data_emails/phs-email-W3C/phs-email-W3C.txt": "350472937be78ef38bf5a7d321f366e384aba99ad3971bf747527562b10a4f92",
}


def fetch(file: str) -> Path:
    """The local path of one of the files above, downloaded if need be, and checked."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress")  # about a progress bar that is not used
        import pooch

    own_folder = os.environ.get(DATA_VARIABLE)
    path = Path(own_folder or pooch.os_cache("hnx-coreperiphery")).expanduser() / file
    url = BASE_URL + file
    try:
        if path.is_file():
            if pooch.file_hash(str(path)) == SHA256[file]:
                return path
            if own_folder:  # the cache is ours to mend, but the user's folder is not
                raise DatasetError(f"{path} has the wrong SHA-256 checksum: replace it with {url}")
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as temporary:
            _download(pooch.HTTPDownloader(timeout=(10, 60)), url, temporary)
            if pooch.file_hash(str(temporary)) != SHA256[file]:
                raise DatasetError(f"the download of {url} has the wrong SHA-256 checksum")
    except OSError as error:  # the errors of requests are OSErrors too
        raise DatasetError(
            f"cannot download {url} ({_cause(error)}): put that file at {path}, or set "
            f"{DATA_VARIABLE} to a folder that holds {file}"
        ) from error
    return path


def _download(downloader: Any, url: str, target: Path) -> None:
    for pause in (*_PAUSES, None):
        try:
            downloader(url, str(target), None)
            return
        except OSError as error:
            response = getattr(error, "response", None)
            if pause is None or response is None or response.status_code not in _BUSY:
                raise
            asked = response.headers.get("Retry-After", "")
            time.sleep(min(float(asked), _LONGEST_PAUSE) if asked.isdecimal() else pause)


def _cause(error: OSError) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"HTTP {response.status_code} {response.reason}"
    return error.strerror or type(error).__name__
