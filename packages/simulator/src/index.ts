export type { Command, OperatorMode, ScheduledCommand } from './commands';
export { demoMachines, type DemoMachine } from './demo-stories';
export type { PartValues } from './gauge';
export { SimulatedGrinder } from './grinder';
export {
  COOLANT_SETPOINT_C,
  RING_90,
  WEAR_LIMIT_UM,
  type Break,
  type GrinderOptions,
  type Shift,
  type WearCompensation,
} from './options';
export type { HiddenState, SimulatedDress, SimulatedPart, Stretch } from './records';
export type { Traits } from './traits';
