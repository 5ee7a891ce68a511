export * from './plan-error';
export * from './registry';
export type { Plan, PlannerTool } from './tool';
