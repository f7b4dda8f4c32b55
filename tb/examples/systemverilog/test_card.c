// Prints a 1400 x 1050 picture as a binary PPM: a sunset over a lake, above four test ramps.

#include <math.h>
#include <stdio.h>

enum { WIDTH = 1400, HEIGHT = 1050, SHORE = 640, RAMPS = 930, RIDGES = 4 };

typedef struct {
  double r, g, b;
} Colour;

static Colour mix(Colour from, Colour to, double share) {
  share = fmin(fmax(share, 0), 1);
  return (Colour){from.r + (to.r - from.r) * share, from.g + (to.g - from.g) * share,
                  from.b + (to.b - from.b) * share};
}

// The top of each range of mountains, the farthest first.
static double skyline[RIDGES][WIDTH];

static void raise_mountains(void) {
  for (int ridge = 0; ridge < RIDGES; ridge++) {
    for (int x = 0; x < WIDTH; x++) {
      double rough = 0;
      for (double scale = 1; scale < 40; scale *= 2.13) {
        rough += (1 - fabs(sin(x * scale / 260 + ridge * 2.4 + scale * 1.7))) / scale;
      }
      const double valley = 1 - 0.8 * exp(-pow((x - 860) / 330.0, 2));
      skyline[ridge][x] = SHORE - (70 + 130 * rough) * valley * (1 - 0.25 * ridge) - 22 * (3 - ridge);
    }
  }
}

static Colour landscape(double x, double y) {
  const Colour night = {20, 24, 82}, rose = {214, 78, 118}, gold = {255, 196, 104};
  const Colour sun = {255, 248, 214}, haze = {178, 82, 124}, shadow = {22, 18, 56};
  const double from_sun = hypot(x - 860, y - 410);
  Colour colour = y < 340 ? mix(night, rose, y / 340) : mix(rose, gold, (y - 340) / 200);
  colour = mix(colour, gold, 0.9 * exp(-from_sun / 210));
  colour = mix(colour, sun, 84 - from_sun);
  for (int ridge = 0; ridge < RIDGES; ridge++) {
    const double depth = y - skyline[ridge][(int)fmin(fmax(x, 0), WIDTH - 1)];
    colour = mix(colour, mix(haze, shadow, (ridge + 0.6) / 3.4 - depth / 900), depth);
  }
  return colour;
}

static Colour picture(int x, int y) {
  if (y < SHORE) return landscape(x, y);
  if (y < RAMPS) {
    const double out = y - SHORE, wave = sin(9 * sqrt(out) + 1.5 * sin(x / 90.0 + out / 11));
    const Colour mirrored = landscape(x + wave * out / 9, SHORE - 1.15 * out + wave * out / 40);
    return mix(mirrored, (Colour){12, 22, 66}, 0.12 + out / 1500);
  }
  // Each ramp has all 64 codes.
  const int ramp = (y - RAMPS) * 4 / (HEIGHT - RAMPS);
  const double level = 4 * (x * 64 / WIDTH);
  return (Colour){ramp % 3 == 0 ? level : 0, ramp % 2 == 1 ? level : 0, ramp >= 2 ? level : 0};
}

int main(void) {
  raise_mountains();
  printf("P6\n%d %d\n255\n", WIDTH, HEIGHT);
  for (int y = 0; y < HEIGHT; y++) {
    for (int x = 0; x < WIDTH; x++) {
      const Colour colour = picture(x, y);
      putchar((int)colour.r);
      putchar((int)colour.g);
      putchar((int)colour.b);
    }
  }
  return fflush(stdout) != 0;
}
