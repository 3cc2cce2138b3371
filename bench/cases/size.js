import { PAGES, addedBy } from '../bundles.js';

export default PAGES.map((page) => ({
  name: `what a page gains from ${page.name}, gzipped`,
  measure: async () => [`${await addedBy(page)} bytes, under a ceiling of ${page.ceiling}`],
}));
