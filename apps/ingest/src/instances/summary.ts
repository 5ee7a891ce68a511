import { CHARACTERISTICS, type Machine, type MachineSummary } from '@grindtwin/contracts';

export function summaryOf(machine: Machine): MachineSummary {
  const { id, name, simulated, ts, verdict, data, characteristics, suggestions } = machine;
  const advice = suggestions[0]?.action ?? null;
  const [worst = null] = CHARACTERISTICS.flatMap((characteristic) => {
    const view = characteristics[characteristic];
    if (!view?.gauged || view.verdict !== verdict) return [];
    const predicted_um = Number(view.predicted.value.toFixed(2));
    return { characteristic, predicted_um, tolerance: view.tolerance };
  });
  const isCalm = verdict === 'ok' || verdict === 'learning';
  const judged = isCalm && advice !== null ? 'advice' : verdict;
  const known = data === 'live' ? judged : data;
  const condition = machine.problem === undefined ? known : 'twin_failed';
  return { id, name, simulated, condition, ts, worst, advice };
}
