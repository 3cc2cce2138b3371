/** True in a page that is bundled for production. It says what is wrong in a line, and explains nothing. */
export const IS_BRIEF: boolean = false;
