"""The frozen text encoder: any of the Hugging Face hub's that has safetensors weights, or one in a folder."""

import functools
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from attrs import frozen
from torch import Tensor

from ghostplay import FileError, PluginError
from ghostplay.reading import announce_wait

MOST_TOKENS = 48

_BATCH = 64
_NOTICE_AFTER_S = 10.0  # of a download, or of a wait for another process's


@frozen(eq=False)
class Tokens:
    values: Tensor  # (texts, tokens, width)
    is_there: Tensor  # (texts, tokens)

    def __getitem__(self, rows: Tensor) -> "Tokens":
        longest = int(self.is_there[rows].sum(1).max())
        return Tokens(self.values[rows, :longest].float(), self.is_there[rows, :longest])

    def to(self, device: torch.device) -> "Tokens":
        return Tokens(self.values.to(device), self.is_there.to(device))


def encoded(texts: Sequence[str], encoder: str) -> Tokens:
    """In half precision. Texts of like length go together, which saves padding."""
    tokeniser, model = _loaded(encoder)
    ids = tokeniser(list(texts), truncation=True, max_length=MOST_TOKENS, padding=True, return_tensors="pt")
    is_there = ids["attention_mask"].bool()
    values = torch.zeros(*is_there.shape, model.config.hidden_size, dtype=torch.float16)
    with torch.no_grad():
        for rows in is_there.sum(1).argsort(stable=True).split(_BATCH):
            own = rows, slice(int(is_there[rows].sum(1).max()))
            found = model(input_ids=ids["input_ids"][own], attention_mask=ids["attention_mask"][own]).last_hidden_state
            values[own] = torch.nn.functional.layer_norm(found, found.shape[-1:]).half()
    return Tokens(values, is_there)


@functools.lru_cache(maxsize=2)
def _loaded(encoder: str) -> tuple[Any, Any]:
    """A copy on this machine goes first, so that nothing waits for a network once it has been fetched."""
    try:
        import transformers
    except ModuleNotFoundError as error:
        raise PluginError(f'reading words needs {error.name}: pip install "ghostplay[prompts]"') from error
    library: Any = transformers
    library.logging.set_verbosity_error()
    library.logging.disable_progress_bar()
    is_folder = Path(encoder).is_dir()
    if not is_folder and (Path(encoder).is_absolute() or encoder.startswith(".") or encoder.count("/") > 1):
        raise FileError(f"{encoder}: no such folder, which was to hold the text encoder")
    for is_local in (True,) if is_folder else (True, False):
        notice = threading.Timer(_NOTICE_AFTER_S, announce_wait, [f"Waiting for the download of {encoder}."])
        if not is_local:
            notice.start()
        try:
            options = {"local_files_only": is_local, "trust_remote_code": False}
            model = library.AutoModelForTextEncoding.from_pretrained(encoder, use_safetensors=True, **options)
            return library.AutoTokenizer.from_pretrained(encoder, padding_side="right", **options), model.float().eval()
        except Exception as error:  # the hub's client, the parsers and safetensors each raise their own
            fault = error
        finally:
            notice.cancel()
    cause = (str(fault).strip().splitlines() or [type(fault).__name__])[0][:160]
    if is_folder:
        raise FileError(f"{encoder}: does not hold a text encoder with safetensors weights ({cause})") from fault
    raise FileError(
        f"the text encoder {encoder} is not on this machine and cannot be fetched from the Hugging Face hub ({cause}); "
        "go online once, or download it elsewhere and name its folder as `encoder`"
    ) from fault
