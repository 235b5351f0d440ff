#define SQUARE(x) ((x) * (x))
struct point { int x : 16, y : 16; };
union value { long whole; double real; char bytes[8]; };

static struct point origin = { .x = 0, .y = 1 };
int grid[2][3] = { { 1, 2, 3 }, { 4, 5, 6 } };

double distance(struct point a, int n) {
  int scratch[n];
  union value v = { .real = SQUARE(a.x - origin.x) };
  while (n--) { scratch[n] = grid[1][n % 3]; if (!n) goto done; }
done:
  return v.real + ((struct point){ 1, 2 }).y;
}
