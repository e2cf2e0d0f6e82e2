// Clocks and an APB master round the Verilated design. Prints each interrupt, and each pixel of the second frame.
#include <cstdio>
#include <cstdlib>

#include "Voverlay_apb.h"

extern "C" void start_display();
extern "C" const char *on_interrupt();

static Voverlay_apb *top;
static long now;
static int frames, pixels;

static void watch_screen() {
  static bool vsync;
  if (top->screen_vsync && !vsync) frames++, pixels = 0;
  vsync = top->screen_vsync;
  if (!top->screen_de) return;
  pixels++;
  if (frames == 2) printf("pixel %d\n", top->screen_red << 16 | top->screen_green << 8 | top->screen_blue);
}

// One period of the host clock, ending just after it rises.
static void tick() {
  do {
    if (++now > 2000000) exit(1);
    top->host_clk = now % 4 < 2;
    top->memory_clk = now % 3 == 0;
    top->pixel_clk = now % 11 < 5;
    top->eval();
    if (now % 11 == 0) watch_screen();
  } while (now % 4);
}

static uint32_t transfer(bool write, uint32_t address, uint32_t data) {
  top->apb_psel = 1;
  top->apb_pwrite = write;
  top->apb_paddr = address;
  top->apb_pwdata = data;
  top->apb_pstrb = write ? 15 : 0;
  tick();
  top->apb_penable = 1;
  while (!top->apb_pready) tick();
  if (top->apb_pslverr) exit(2);
  uint32_t result = top->apb_prdata;
  tick();
  top->apb_psel = top->apb_penable = 0;
  return result;
}

extern "C" void bus_write(uint32_t address, uint32_t data) { transfer(true, address, data); }
extern "C" uint32_t bus_read(uint32_t address) { return transfer(false, address, 0); }

int main() {
  top = new Voverlay_apb;
  for (int level : {1, 0}) {
    top->host_rst = top->memory_rst = top->pixel_rst = level;
    for (int clock = 0; clock < 64; clock++) tick();
  }
  start_display();
  while (frames < 4) {
    tick();
    if (!top->irq) continue;
    // To the nearest row of 32: the pins run a few clocks behind the events.
    int frame = frames, row = (pixels + 16) / 32;
    const char *cause = on_interrupt();
    if (frame >= 2) printf("interrupt %s after %d rows\n", cause, row);
  }
}
