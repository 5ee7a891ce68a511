export type { Estimate, Estimates } from './estimates';
export { ProcessMonitor } from './process-monitor';
export type { ProcessAdviceKind, ProcessState } from './process-state';
export type { InferredCoolantChange, Readings } from './process-telemetry';
