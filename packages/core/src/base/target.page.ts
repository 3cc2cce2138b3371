export const IS_PAGE: boolean = true;
