// What other programs get as `grindtwin/models`. Removing a name from here breaks them.
export { machineSettingsSchema } from '@grindtwin/contracts';
export type { MachineSettings, Message, Setup, TwinView } from '@grindtwin/contracts';
export * as grinding from './exported/grinding';
export * as metrology from './exported/metrology';
export * as planner from './exported/planner';
export { PartMemory, Twin, type StepResult } from './twin';
