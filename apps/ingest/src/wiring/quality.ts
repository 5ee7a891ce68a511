import type { Route } from '../api/route';
import { ControlCharts } from '../quality/control-charts';
import { CoolantChanges } from '../quality/coolant-changes';
import { Ledger } from '../quality/ledger';
import { PartSearch } from '../quality/part-search';
import { qualityRoutes } from '../quality/routes';
import type { Wiring } from './context';
import type { Pipeline } from './pipeline';

export function wireQuality({ db, now }: Wiring, pipeline: Pipeline): Route[] {
  const { machines, supervisor, history, records, actions } = pipeline;
  const ledger = new Ledger(db, records.setups);
  return qualityRoutes({
    machines,
    supervisor,
    ledger,
    charts: new ControlCharts(db, ledger, actions),
    coolant: new CoolantChanges({ db, ledger, history, supervisor }),
    search: new PartSearch(db, ledger, records.parts, machines),
    now,
  });
}
