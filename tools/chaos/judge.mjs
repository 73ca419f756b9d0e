// Holds what the ranks of a round reported against what was done to them.

/** @param reports - Each has the `rank` that made it, and an `event`. */
export function judge({ faults, survivors }, reports, exits) {
  const struck = (kind) => faults.filter((fault) => fault.kind === kind).map(({ rank }) => rank);
  const [killed, stopped] = [struck('kill'), struck('stop')];
  const all = (event) => reports.filter((report) => report.event === event);
  const did = (rank, event) => all(event).some((report) => report.rank === rank);
  const problems = [];

  /** Whom a failure may name. A rank that was expelled hangs up, which some may see before they hear why. */
  function suspects({ rank, code, epoch }) {
    switch (code) {
      case 'ERR_DIST_PEER_DIED':
      case 'ERR_DIST_PEER_LEFT':
        return [...killed, ...stopped];
      case 'ERR_DIST_PEER_SILENT':
      case 'ERR_DIST_PEER_UNREACHABLE':
        return stopped;
      case 'ERR_DIST_EXPELLED':
        return stopped.includes(rank) ? [...survivors, ...killed] : [];
      case 'ERR_DIST_ABORTED':
        // A rank aborts only because of a failure, so a victim must still be in the group.
        return all('group').some((group) => group.epoch === epoch && group.ranks.length > survivors.length)
          ? [...exits.keys()]
          : [];
      default:
        return [];
    }
  }
  for (const failure of all('failure')) {
    if (failure.ranks.length > 0 && failure.ranks.every((rank) => suspects(failure).includes(rank))) continue;
    problems.push(`wrong blame: ${failure.message}`);
  }

  const groups = all('group').filter(({ rank }) => survivors.includes(rank));
  for (const { rank, epoch, ranks } of groups) {
    const first = groups.find((other) => other.epoch === epoch);
    if (first.ranks.join() !== ranks.join())
      problems.push(`ranks ${first.rank} and ${rank} differ on group ${epoch}`);
  }

  for (const { rank, code, message } of all('excluded')) {
    const rightly = stopped.includes(rank) && ['ERR_DIST_EXPELLED', 'ERR_DIST_NO_QUORUM'].includes(code);
    if (!rightly) problems.push(`wrongly excluded: ${message}`);
  }
  for (const [rank, exit] of exits.entries()) {
    if (exit !== (killed.includes(rank) ? 'SIGKILL' : 0)) problems.push(`rank ${rank} ended with ${exit}`);
    if (killed.includes(rank)) continue;
    const duties = [stopped.includes(rank) ? 'excluded' : 'finished', 'closed'];
    for (const duty of duties) if (!did(rank, duty)) problems.push(`rank ${rank} never reported '${duty}'`);
  }
  return problems;
}
