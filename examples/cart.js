// Try `smalti parse examples/cart.js`, then delete a bracket and try `smalti check examples/cart.js`.
export function total(items, { tax = 0.2 } = {}) {
  const net = items.reduce((sum, item) => sum + item.price * item.count, 0);
  return `${(net * (1 + tax)).toFixed(2)} €`;
}
