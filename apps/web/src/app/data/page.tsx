export { DataPage as default } from '../../data/data-page';
