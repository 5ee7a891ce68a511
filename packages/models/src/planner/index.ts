export * from './given-inputs';
export * from './plan-error';
export * from './typed-text';
export * from './registry';
export type { Plan, PlannerTool } from './tool';
export type { SetupInput, SetupResult } from './tools/setup';
export type { SurfaceResult } from './tools/surface';
