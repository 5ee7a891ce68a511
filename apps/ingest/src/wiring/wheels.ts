import type { Route } from '../api/route';
import { instanceId } from '../store/meta';
import { DressIntervals } from '../wheels/dress-intervals';
import { WheelPlanner } from '../wheels/planner';
import { wheelRoutes } from '../wheels/routes';
import type { Wiring } from './context';
import type { Pipeline } from './pipeline';

export function wireWheels({ db, now }: Wiring, pipeline: Pipeline): Route[] {
  const { machines, supervisor, administration, actions, records } = pipeline;
  return wheelRoutes({
    machines,
    supervisor,
    administration,
    snapshots: records.snapshots,
    planner: new WheelPlanner({ db, administration, supervisor, actions, now }),
    intervals: new DressIntervals(db, records.snapshots),
    instance: instanceId(db),
  });
}
