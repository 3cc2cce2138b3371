// Core's unit tests load no host, and it is a host that adds the readers for servers.

import { useEveryReader } from '../packages/core/src/readers/every.js';

useEveryReader();
