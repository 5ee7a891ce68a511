export { capability, LEAST_FOR_CAPABILITY } from './capability';
export { controlLimits } from './control-limits';
export {
  COOLANT_SIGNALS,
  COOLANT_WINDOW_MS,
  coolantEffect,
  type CoolantChangeData,
} from './coolant-effect';
export { coolantStep } from './coolant-step';
export { coolantTilt } from './coolant-tilt';
export * from './distributions';
export { histogram } from './histogram';
export { brokenRules, RULE_LOOKBACK } from './run-rules';
export type { Sample } from './sample';
export type { Trace } from './trace';
