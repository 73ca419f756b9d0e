"""Prints the arrays of a checkpoint as JSON. It follows docs/formats.md, and checks the checksums too."""
import json, pathlib, sys, zlib

import numpy
from safetensors.numpy import load_file

folder = pathlib.Path(sys.argv[1])
text = (folder / "index.json").read_bytes()
index = json.loads(text)
assert zlib.crc32(text[: text.rindex(b'"crc32"')]) == index["crc32"]

parts = []
for number, part in enumerate(index["parts"]):
    path = folder / f"part-{number:05}.safetensors"
    data = path.read_bytes()
    assert [zlib.crc32(data[at : at + 2**20]) for at in range(0, part["bytes"], 2**20)] == part["crc32"]
    parts.append(load_file(path))

arrays = []
for key in {key for part in parts for key in part}:
    array = numpy.concatenate([part[key] for part in parts if key in part])
    name = json.loads(key[1:]) if key.startswith("%") else key
    arrays.append([name, [str(array.dtype), array.shape, array.ravel().tolist()]])
print(json.dumps(arrays))
