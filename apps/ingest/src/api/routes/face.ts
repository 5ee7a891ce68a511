import { faceViewSchema } from '@grindtwin/contracts';
import type { MachineRegistry } from '../../journal/machines';
import type { Plant } from '../../plant/plant';
import { findMachine, machineParameter } from '../parameters';
import { route, type Route } from '../route';

export function faceRoute(machines: MachineRegistry, plant: Plant): Route {
  return route({
    path: '/machines/:id/face',
    summary: 'The predicted face as a height map, and the last one traced',
    input: machineParameter,
    response: faceViewSchema,
    handle: ({ id }) => plant.twinOf(findMachine(machines, id)).twin.faceView(),
  });
}
