/* What a CPU would run: it knows the design only through the generated header. */
#include "overlay_registers.h"

void bus_write(uint32_t address, uint32_t data);
uint32_t bus_read(uint32_t address);

#define WRITE(name, value) bus_write(OVERLAY_##name##_OFFSET, value)
#define PUT(field, value) OVERLAY_##field##_PUT(value)

enum { WIDTH = 12, HEIGHT = 7 };

/* Shows a 12 x 7 picture at 5,3, twice as wide, and asks for an interrupt on line 9. */
void start_display(void) {
  for (uint32_t index = 0; index < WIDTH * HEIGHT; index++)
    bus_write(OVERLAY_PALETTE_BASE + 4 * index, 0x800000 + 0x010203 * index);
  for (uint32_t index = 0; index < WIDTH * HEIGHT; index += 4)
    bus_write(OVERLAY_GRAPHICS_WINDOW_BASE + index, 0x03020100 + 0x01010101 * index);
  WRITE(GRAPHICS_CONTROL, OVERLAY_GRAPHICS_CONTROL_RESET | PUT(GRAPHICS_CONTROL_ENABLE, 1));
  WRITE(GRAPHICS_STRIDE, PUT(GRAPHICS_STRIDE_WORDS, WIDTH / 2));
  WRITE(GRAPHICS_POSITION, PUT(GRAPHICS_POSITION_X, 5) | PUT(GRAPHICS_POSITION_Y, 3));
  WRITE(GRAPHICS_SIZE, PUT(GRAPHICS_SIZE_WIDTH, 2 * WIDTH) | PUT(GRAPHICS_SIZE_HEIGHT, HEIGHT));
  WRITE(GRAPHICS_SOURCE, PUT(GRAPHICS_SOURCE_WIDTH, WIDTH) | PUT(GRAPHICS_SOURCE_HEIGHT, HEIGHT));
  WRITE(GRAPHICS_STEP, PUT(GRAPHICS_STEP_Y, 1));
  WRITE(GRAPHICS_X_STEP, PUT(GRAPHICS_X_STEP_FRACTION, 1 << 23));
  WRITE(DISPLAY_BACKGROUND, PUT(DISPLAY_BACKGROUND_COLOR, 0x123456));
  WRITE(DISPLAY_WATCH, PUT(DISPLAY_WATCH_LINE, 9));
  WRITE(DISPLAY_CONTROL, PUT(DISPLAY_CONTROL_ENABLE, 1));
  WRITE(DISPLAY_COMMIT, PUT(DISPLAY_COMMIT_PENDING, 1));
  while (OVERLAY_DISPLAY_COMMIT_PENDING_GET(bus_read(OVERLAY_DISPLAY_COMMIT_OFFSET))) {
  }
  WRITE(DISPLAY_EVENTS, UINT32_MAX);
  WRITE(DISPLAY_INTERRUPTS, PUT(DISPLAY_INTERRUPTS_LINE, 1) | PUT(DISPLAY_INTERRUPTS_BLANK, 1));
}

const char *on_interrupt(void) {
  uint32_t events = bus_read(OVERLAY_DISPLAY_EVENTS_OFFSET);
  WRITE(DISPLAY_EVENTS, events);
  /* Writes are posted: this read returns once `irq` has fallen. */
  bus_read(OVERLAY_DISPLAY_EVENTS_OFFSET);
  if (events == OVERLAY_DISPLAY_EVENTS_LINE_MASK) return "line";
  return events == OVERLAY_DISPLAY_EVENTS_BLANK_MASK ? "blank" : "other";
}
