"""A task of the harness's torch ranks: trains with DistributedDataParallel, and answers with what a Node rank needs.

For each step that is this rank's own gradients, which a copy of the model computes, and the buffers before and after.
"""

import base64
import copy
import hashlib

from torch import nn

modes, width = args
pack = lambda tensor: base64.b64encode(tensor.detach().numpy().tobytes()).decode()
digest = lambda tensors: hashlib.sha1(b"".join(each.detach().numpy().tobytes() for each in tensors)).hexdigest()


class Model(nn.Module):
    """It has a frozen parameter, two types, buffers of four types, and gradients for several buckets."""

    def __init__(self):
        super().__init__()
        self.gain = nn.Parameter(torch.rand((), dtype=torch.float64))
        self.layers = nn.Sequential(nn.Linear(5, width), nn.BatchNorm1d(width), nn.Linear(width, width), nn.Tanh(), nn.Linear(width, 2))
        self.register_buffer("mask", torch.rand(3) > 0.5)
        self.register_buffer("counts", torch.randint(9, (2,), dtype=torch.uint8))
        self.layers[0].bias.requires_grad = False

    def forward(self, x):
        return self.layers(x * self.gain.float()).square().mean()


torch.manual_seed(rank)
model = Model()
trained = {name: each for name, each in model.named_parameters() if each.requires_grad}
result = {
    "parameters": {
        name: dict(data=pack(each), dtype=str(each.dtype), shape=each.shape, frozen=not each.requires_grad)
        for name, each in model.named_parameters()
    },
    "buffers": [dict(data=pack(each), dtype=str(each.dtype)) for each in model.buffers()],
    "steps": [],
    "digests": [],
}
own = copy.deepcopy(model)
ready = {}
for name, each in own.named_parameters():
    if each.requires_grad:
        each.register_post_accumulate_grad_hook(lambda tensor, name=name: ready.update({name: tensor}))
ddp = nn.parallel.DistributedDataParallel(model)
result["digests"].append(digest([*model.parameters(), *model.buffers()]))
model.register_forward_pre_hook(lambda *_: result["digests"].append(digest(model.buffers())))
for mode in modes:
    x = torch.randn(4, 5)
    own.load_state_dict(model.state_dict())
    with {"train": torch.enable_grad, "no_sync": ddp.no_sync, "no_grad": torch.no_grad}[mode]():
        loss = ddp(x)
        if mode != "no_grad":
            loss.backward()
            own(x).backward()
    step = {"buffers": [pack(each) for each in model.buffers()]}
    if mode == "train":
        step["gradients"] = {name: pack(each.grad) for name, each in ready.items()}
        result["digests"].append(digest(each.grad for each in trained.values()))
        with torch.no_grad():
            for each in trained.values():
                each -= 0.1 * each.grad
        model.zero_grad()
        own.zero_grad()
    result["steps"].append(step)
    # As a program that reports its loss does.
    dist.all_reduce(torch.zeros(1))
