// `causeline/await-runtime`, which the transform imports into the modules that it changes.

import { install } from './install.js';

install();
