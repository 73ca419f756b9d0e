"""A task of the harness's torch ranks, which runs the cases in a folder.

Rank r reads r.json and r.input, and writes its results one after the other to r.output. r.report says how
many bytes each result has, or why torch refused the case.
"""

import json
import sys
from pathlib import Path

import torch
import torch.distributed as dist


def reduce_op(name):
    if name == "premulSum":
        return dist._make_nccl_premul_sum(3.0)
    return getattr(dist.ReduceOp, name.upper())


def run(case, flat, rank, size):
    collective, form, root = case["collective"], case["form"], case["root"]
    op = reduce_op(case["op"]) if "op" in case else None
    inputs = [block.clone() for block in flat.split(case["input"])] if case["input"] else []
    lengths = case.get("output", [])
    outputs = [torch.zeros(length, dtype=flat.dtype) for length in lengths]
    output = torch.zeros(sum(lengths), dtype=flat.dtype)

    match collective, form:
        case "allReduce", "flat":
            dist.all_reduce(flat, op)
            return [flat]
        case "allReduce", "list":
            options = dist.AllreduceOptions()
            options.reduceOp = op
            dist.group.WORLD.allreduce(inputs, options).wait()
            return inputs
        case "allReduceCoalesced", _:
            dist.all_reduce_coalesced(inputs, op)
            return inputs
        case "reduce", _:
            dist.reduce(flat, root, op)
            return [flat] if rank == root else []  # torch uses the others' arrays as scratch
        case "broadcast", _:
            dist.broadcast(flat, root)
            return [flat]
        case "reduceScatter", "flat":
            dist.reduce_scatter_tensor(outputs[0], flat, op)
        case "reduceScatter", _:
            dist.reduce_scatter(outputs[0], inputs, op)
        case "allGather", "flat":
            dist.all_gather_into_tensor(output, flat)
            return [output]
        case "allGather", _:
            dist.all_gather(outputs, flat)
        case ("gather" | "scatter"), "uneven":
            # Only a root sees the lengths, and the others would wait for one that refuses. So each rank
            # tries as the root. If torch ever accepts this, it times out, which is not taken for a refusal.
            blocks = [torch.zeros(1 + other, dtype=flat.dtype) for other in range(size)]
            getattr(dist, collective)(blocks[rank].clone(), blocks, rank)
        case "gather", _:  # torch has only the list form, which also stands for our flat one
            dist.gather(flat, outputs or None, root)
        case "scatter", _:
            dist.scatter(outputs[0], inputs or None, root)
        case "allToAll", "flat":
            dist.all_to_all_single(output, flat)
            return [output]
        case "allToAll", "splits":
            dist.all_to_all_single(output, flat, lengths, case["input"])
            return [output]
        case "allToAll", _:
            dist.all_to_all(outputs, inputs)
        case "sendRecv", _:
            sent = dist.isend(flat, (rank + 1) % size, tag=7)
            dist.recv(outputs[0], (rank - 1) % size, tag=7)
            sent.wait()
        case _:
            sys.exit(f"no such call: {collective} {form}")
    return outputs


def main(folder, rank, size):
    report = []
    with open(folder / f"{rank}.input", "rb") as source, open(folder / f"{rank}.output", "wb") as sink:
        for case in json.loads((folder / f"{rank}.json").read_text()):
            dtype = getattr(torch, case["dtype"])
            data = bytearray(source.read(case["byteLength"]))
            flat = torch.frombuffer(data, dtype=dtype).clone() if data else torch.zeros(0, dtype=dtype)
            try:
                blocks = run(case, flat, rank, size)
            except (RuntimeError, TypeError, ValueError) as error:
                if "Timed out" in str(error) or "Connection" in str(error):
                    raise RuntimeError(case["name"]) from error
                report.append({"refusal": str(error).splitlines()[0]})
                continue
            result = bytearray(sum(block.nbytes for block in blocks))
            if result:
                torch.frombuffer(result, dtype=torch.uint8).copy_(torch.cat([b.view(torch.uint8) for b in blocks]))
            report.append({"byteLength": sink.write(result)})
    (folder / f"{rank}.report").write_text(json.dumps(report))


main(Path(args[0]), rank, size)
