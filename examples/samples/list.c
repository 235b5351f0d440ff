typedef struct node { int value; struct node *next; } node;
enum colour { RED, GREEN = 2 };
static const char *names[] = { "red", [2] = "green" };

int sum(const node *list, int (*weigh)(int)) {
  unsigned long total = 0;
  for (; list; list = list->next) {
    switch (list->value) {
      case 'a': total += (int) sizeof(node); break;
      default: total += weigh ? weigh(list->value) : 1.5f;
    }
  }
  return total;
}
