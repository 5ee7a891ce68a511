export { MachinePage as default } from '../../machine/machine-page';
