// The preload: `node --import causeline/register app.js`. It exports nothing.

import { register } from './register.js';

register();
