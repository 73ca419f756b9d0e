// Calls whose places in this file the tests look for in errors.

export function reduceHere(group, data) {
  return group.allReduce(data);
}

export function broadcastThere(group, data) {
  return group.broadcast(data);
}
