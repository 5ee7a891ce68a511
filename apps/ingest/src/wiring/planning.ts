import { Delivery } from '../administration/delivery';
import { nextSetupRoutes } from '../administration/next-setup-routes';
import { NextSetups } from '../administration/next-setups';
import { PartSurfaces } from '../administration/part-surfaces';
import { surfaceRoutes } from '../administration/surface-routes';
import { surfaceSupply } from '../administration/surface-supply';
import type { Route } from '../api/route';
import type { Wiring } from './context';
import type { Pipeline } from './pipeline';

/** What the Planner page hands to the plant: next set-ups, and fitted surfaces. */
export function wirePlanning(
  { db, now, log }: Wiring,
  pipeline: Pipeline,
  onChange: () => void,
): Route[] {
  const { actions, machines, plant } = pipeline;
  const surfaces = new PartSurfaces(db, actions, now);
  const delivery = new Delivery(pipeline, surfaceSupply(plant, surfaces), (message) =>
    log.warn(message),
  );
  plant.on('change', (machine) => void delivery.to(machine));
  void delivery.toAll();
  return [
    ...nextSetupRoutes(pipeline, new NextSetups({ db, actions, machines, now, onChange })),
    ...surfaceRoutes(surfaces, async () => {
      await delivery.toAll();
      onChange();
    }),
  ];
}
