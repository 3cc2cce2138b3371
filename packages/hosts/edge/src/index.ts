// An edge runtime has a worker's events, and a server's libraries.

import { useEveryReader, useFullOutput } from '@causeline/core/for-hosts';

export * from '@causeline/browser';

useEveryReader();
useFullOutput();
