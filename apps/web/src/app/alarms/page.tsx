export { AlarmsPage as default } from '../../alarms/alarms-page';
