export { PlannerPage as default } from '../../planner/planner-page';
