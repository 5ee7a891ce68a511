import { LIMITS, machineSchema, plantSchema, type PlantInfo } from '@grindtwin/contracts';
import type { MachineRegistry } from '../../journal/machines';
import type { Supervisor } from '../../plant/supervisor';
import { toPage, upperBound } from '../../store/paging';
import { findMachine, machineParameter, pageOf, pageParameters } from '../parameters';
import { route, type Route } from '../route';

export function machineRoutes(
  machines: MachineRegistry,
  supervisor: Supervisor,
  plantInfo: () => PlantInfo,
): Route[] {
  return [
    route({
      path: '/plant',
      summary: "The plant's zone, and where machines publish",
      input: {},
      response: plantSchema,
      handle: plantInfo,
    }),
    route({
      path: '/machines',
      summary: "Every machine's twin now, the last to register first",
      input: { ...pageParameters, limit: pageParameters.limit.unwrap().default(LIMITS.listItems) },
      response: pageOf(machineSchema),
      handle: (page) => {
        const [before] = upperBound(page);
        const listed = machines
          .all()
          .filter(({ key }) => key < before)
          .sort((a, b) => b.key - a.key);
        return toPage(
          listed,
          page.limit,
          ({ key }) => [key, 0],
          (machine) => supervisor.describe(machine),
        );
      },
    }),
    route({
      path: '/machines/:id',
      summary: "One machine's twin now",
      input: machineParameter,
      response: machineSchema,
      handle: ({ id }) => supervisor.describe(findMachine(machines, id)),
    }),
  ];
}
