"""Drives torch's stores for a test. Each line in is one call, and each line out the answer to one."""

import json
import sys
import threading
from datetime import timedelta

import torch.distributed as dist

stores = {}
printing = threading.Lock()


def decode(item):
    if "hex" in item:
        return bytes.fromhex(item["hex"])
    return timedelta(milliseconds=item["ms"]) if "ms" in item else item


def perform(name, method, args):
    if method == "open":
        stores[name] = dist.TCPStore("127.0.0.1", **args[0])
        return stores[name].port
    if method == "prefix":
        stores[name] = dist.PrefixStore(args[0], stores[args[1]])
        return None
    return getattr(stores[name], method)(*args)


def answer(call):
    try:
        reply = {"result": perform(call["store"], call["method"], call["args"])}
    except Exception as error:
        reply = {"error": f"{type(error).__name__}: {error}"}
    with printing:
        print(json.dumps({"id": call["id"], **reply}, default=lambda value: {"hex": value.hex()}), flush=True)


for line in sys.stdin:
    threading.Thread(target=answer, args=(json.loads(line, object_hook=decode),), daemon=True).start()
