// Holds what the ranks of a round reported against what was done to them.

/**
 * A stream's receiver gets the sends that succeeded, once and in order. A fault may cut that short, and leaves
 * open what became of the sends that it failed, or of all if it took the sender's report.
 */
function judgeStream({ stream, ids, complete }, sender) {
  const outcomes = sender?.outcomes ?? [];
  const end = complete ? Infinity : ids.at(-1);
  const faults = {
    'out of order or twice': ids.filter((id, place) => id <= ids[place - 1]),
    'received though withdrawn': ids.filter((id) => outcomes[id] === 'withdrawn'),
    lost: [...outcomes.keys()].filter((id) => outcomes[id] === 'sent' && id < end && !ids.includes(id)),
  };
  return Object.entries(faults)
    .filter(([, which]) => which.length > 0)
    .map(([fault, which]) => `${fault}: message ${which.join(', ')} of stream ${stream}`);
}

/** @param reports - In the order of their arrival. Each has an `event`, and the `rank` that it is from or about. */
export function judge({ faults, survivors }, reports, exits) {
  const struck = (kind) => faults.filter((fault) => fault.kind === kind).map(({ rank }) => rank);
  const all = (event) => reports.filter((report) => report.event === event);
  const doomed = faults.filter(({ kind, moment }) => kind === 'arrival' && moment !== undefined);
  const [killed, stopped] = [[...struck('kill'), ...doomed.map(({ rank }) => rank)], struck('stop')];
  // Errors and groups name global ranks. A newcomer's need not be its number in the round.
  const last = [...survivors, ...(all('admitted')[0]?.ranks ?? [])];
  const everyone = [...new Set(all('group').flatMap(({ ranks }) => ranks))];
  const victims = everyone.filter((rank) => !last.includes(rank));
  const did = (rank, event) => all(event).some((report) => report.rank === rank);
  const problems = [];

  /** Whom a failure may name. A rank that was expelled hangs up, which some may see before they hear why. */
  function suspects({ rank, code, members }) {
    switch (code) {
      case 'ERR_DIST_PEER_DIED':
      case 'ERR_DIST_PEER_LEFT':
        return victims;
      case 'ERR_DIST_PEER_SILENT':
      case 'ERR_DIST_PEER_UNREACHABLE':
        return stopped;
      case 'ERR_DIST_EXPELLED':
        return stopped.includes(rank) ? everyone.filter((other) => other !== rank) : [];
      case 'ERR_DIST_ABORTED':
        // A rank aborts only because of a failure, so a victim must still be in the group.
        return members.some((member) => victims.includes(member)) ? members : [];
      default:
        return [];
    }
  }
  for (const failure of all('failure')) {
    const hasCause = reports.slice(0, reports.indexOf(failure)).some(({ event }) => event === 'struck');
    const { ranks } = failure;
    if (hasCause && ranks.length > 0 && ranks.every((rank) => suspects(failure).includes(rank))) continue;
    problems.push(`wrong blame: ${failure.message}`);
  }

  const senders = new Map(all('sent').map((report) => [report.stream, report]));
  for (const receiver of all('received'))
    problems.push(...judgeStream(receiver, senders.get(receiver.stream)));

  // All who live have had the same groups, each from the first that held it.
  const groupsOf = (rank) => all('group').filter((report) => report.rank === rank);
  for (const rank of exits.keys()) {
    if (killed.includes(rank) || stopped.includes(rank)) continue;
    const own = groupsOf(rank);
    const expected = groupsOf(survivors[0]).filter(({ ranks }) => ranks.includes(own[0]?.own));
    const [ours, theirs] = [own, expected].map((groups) => groups.map(({ ranks }) => ranks).join(' then '));
    if (ours !== theirs)
      problems.push(`rank ${rank} had the groups ${ours}, but rank ${survivors[0]} ${theirs}`);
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
