import type { PlannerTool } from './tool';
import { cuttingTool } from './tools/cutting';

/** A tab of the Planner page. */
export interface PlannerTopic {
  title: string;
  tools: PlannerTool[];
}

export const PLANNER_TOPICS: PlannerTopic[] = [
  { title: 'Set-up', tools: [] },
  { title: 'Trials', tools: [] },
  { title: 'Coolant', tools: [] },
  { title: 'Heat and stress', tools: [] },
  { title: 'Spindle', tools: [] },
  { title: 'Grinding forces', tools: [] },
  { title: 'Feed schedule', tools: [] },
  { title: 'Polygon turning', tools: [] },
  { title: 'Cutting forces', tools: [cuttingTool] },
];

export const PLANNER_TOOLS: PlannerTool[] = PLANNER_TOPICS.flatMap((topic) => topic.tools);

export function findTool(id: string): PlannerTool | undefined {
  return PLANNER_TOOLS.find((tool) => tool.id === id);
}
