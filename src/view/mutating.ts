/** The methods of arrays, maps, sets, dates, typed arrays and buffers that change them. */
export const MUTATING =
  /^(add|delete|clear|push|pop|(un)?shift|splice|sort|reverse|fill|copyWithin|(set|write|swap|getOrInsert).*|.*Write)$/;
