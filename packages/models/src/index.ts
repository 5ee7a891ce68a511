// What other programs get as `grindtwin/models`. Removing a name from here breaks them.
export { machineSettingsSchema } from '@grindtwin/contracts';
export type { MachineSettings, Message, Setup, TwinView } from '@grindtwin/contracts';
export * as grinding from './grinding';
export * as metrology from './metrology';
export { PartMemory, Twin, type StepResult } from './twin';
