import { Delivery } from '../administration/delivery';
import { sisterRoutes } from '../administration/sister-routes';
import { SisterSupply } from '../administration/sister-supply';
import type { Route } from '../api/route';
import type { Wiring } from './context';
import type { Pipeline } from './pipeline';

/** Starts twins from what their sisters have learned: by the settings, or when asked. */
export function wireSisters({ config, log }: Wiring, pipeline: Pipeline): Route[] {
  const warn = (message: string): void => log.warn(message);
  const supply = new SisterSupply(pipeline, (id) => config.settingsFor(id).sister, warn);
  const delivery = new Delivery(pipeline, supply, warn);
  pipeline.plant.on('change', (machine, { gaugedTs, isRevised }) => {
    const mayHaveLearned = gaugedTs !== undefined || isRevised;
    for (const each of [machine, ...(mayHaveLearned ? supply.owedBy(machine) : [])])
      void delivery.to(each);
  });
  void delivery.toAll();
  return sisterRoutes(pipeline, supply);
}
