export { PartMemory } from './part-memory';
export type { FindPart, Gauging, HideGauging, KnownPart, NewPart, StepResult } from './step';
export { Twin } from './twin';
