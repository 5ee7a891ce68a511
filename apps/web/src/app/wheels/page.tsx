export { WheelsPage as default } from '../../wheels/wheels-page';
