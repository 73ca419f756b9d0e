"""Rank 0: learns to balance a pole from the experience of Node actors. It is plain torch.distributed.

    npx allranks run -n 3 --rank-script 0=examples/cartpole/learner.py examples/cartpole/actor.js
"""

import sys

import torch
import torch.distributed as dist
from torch import nn

HIDDEN, LONGEST_EPISODE, GOAL, MOST_ROUNDS = 32, 500, 475, 200
DISCOUNT, CLIP, EPOCHS = 0.99, 0.2, 8

seed = int(sys.argv[1]) if len(sys.argv) > 1 else 1
torch.manual_seed(seed)
# From what an actor observes to the log-odds of pushing right.
policy = nn.Sequential(nn.Linear(4, HIDDEN), nn.Tanh(), nn.Linear(HIDDEN, 1))
optimizer = torch.optim.Adam(policy.parameters(), lr=0.01)


def learn(episodes):
    """Proximal policy optimisation. Each step that the pole stays up earns 1."""
    observations = torch.cat([torch.from_numpy(each["observations"]) for each in episodes])
    actions = torch.cat([torch.from_numpy(each["actions"]) for each in episodes]).float()
    steps_left = torch.cat(
        [torch.arange(len(each["actions"]), 0, -1) + (0 if each["fell"] else torch.inf) for each in episodes]
    )
    returns = 1 - DISCOUNT**steps_left
    advantages = (returns - returns.mean()) / (returns.std() + 1e-8)

    def log_probabilities():
        return torch.distributions.Bernoulli(logits=policy(observations).squeeze(1)).log_prob(actions)

    before = log_probabilities().detach()
    for _ in range(EPOCHS):
        ratio = (log_probabilities() - before).exp()
        loss = -torch.min(ratio * advantages, ratio.clamp(1 - CLIP, 1 + CLIP) * advantages).mean()
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()


dist.init_process_group("gloo")
for number in range(1, MOST_ROUNDS + 1):
    # Settings travel as an object, and the weights as one tensor.
    dist.broadcast_object_list([{"hidden": HIDDEN, "episodes": 8, "longest": LONGEST_EPISODE, "seed": seed + number}])
    dist.broadcast(nn.utils.parameters_to_vector(policy.parameters()).detach(), src=0)

    reports = [None] * dist.get_world_size()
    dist.gather_object([], reports, dst=0)
    episodes = [each for report in reports for each in report]
    mean = sum(len(each["actions"]) for each in episodes) / len(episodes)
    print(f"round {number}: the pole stays up for {mean:.0f} steps")
    if mean >= GOAL:
        break
    learn(episodes)

dist.broadcast_object_list([None])
dist.destroy_process_group()
sys.exit(0 if mean >= GOAL else "It has not learnt to balance the pole.")
