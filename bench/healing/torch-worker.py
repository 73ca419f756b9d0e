"""Steps for ever, and dies with its peers. See step.js."""

import json
import os
import time

import torch
import torch.distributed as dist

# Gloo would take the addresses of the attempt before for the new ones.
store = dist.TCPStore(os.environ["MASTER_ADDR"], int(os.environ["MASTER_PORT"]))
store = dist.PrefixStore(os.environ["TORCHELASTIC_RESTART_COUNT"], store)
size = int(os.environ["WORLD_SIZE"])
dist.init_process_group("gloo", store=store, rank=int(os.environ["RANK"]), world_size=size)
gradient = torch.zeros(2**14)
dist.all_reduce(gradient)
report = {"pid": os.getpid(), "size": size, "at": time.monotonic_ns() / 1e6}
os.write(1, f"{json.dumps(report)}\n".encode())
while True:
    dist.all_reduce(gradient)
