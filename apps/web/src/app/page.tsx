export { PlantPage as default } from '../plant/plant-page';
