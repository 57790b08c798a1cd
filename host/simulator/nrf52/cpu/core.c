// A Cortex-M4 on Unicorn, as a Node addon. It counts what runs and hands all else to the hooks; core.ts gives the types.
#include <node_api.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unicorn/unicorn.h>

#define CODE_BYTES 0x80000
#define MOST_CONTEXTS 9
#define MOST_DEVICES 4
#define MOST_ARGUMENTS 6
#define TAKEN_BRANCH_CYCLES 2
#define NOWHERE 0xfffffffe

// Each list is in the order of its twin in core.ts.
enum { CYCLES, INSTRUCTIONS, DEADLINE, FIRST_SKIP };
enum { ON_READ, ON_WRITE, ON_EXCEPTION, ON_NEW_BLOCK, ON_TRAP, HOOKS };
static const int REGISTERS[] = {UC_ARM_REG_SP, UC_ARM_REG_LR, UC_ARM_REG_XPSR, UC_ARM_REG_PRIMASK, UC_ARM_REG_BASEPRI};

/** A run of instructions with no branch inside. Traps count from 1. */
typedef struct {
  uint16_t bytes, instructions, cycles, trap;
} Block;

typedef struct Core Core;

typedef struct {
  Core *core;
  uint32_t start;
} Device;

struct Core {
  uc_engine *unicorn;
  uc_context *contexts[MOST_CONTEXTS];
  Device devices[MOST_DEVICES];
  int deviceCount;
  /** Shared with JavaScript. */
  double *counters;
  /** These two are valid only during `run`. */
  napi_env env;
  napi_value hooks[HOOKS];
  uint32_t fallThrough, stoppedAt;
  bool isStopped;
  Block blocks[CODE_BYTES / 2];
};

// At every store Unicorn 2.0 looks for translated code to throw away, which takes most of its time. No memory here
// is both writable and executable. Where the dynamic linker allows it, these take the place of that search.
void *page_collection_lock_arm(void) { return NULL; }
void tb_invalidate_phys_page_fast_arm(void) {}
void page_collection_unlock_arm(void) {}

static uint32_t readRegister(Core *core, int id) {
  uint32_t value = 0;
  uc_reg_read(core->unicorn, id, &value);
  return value;
}

/** If the hook throws, the run ends and throws that. */
static uint32_t callHook(Core *core, int hook, size_t count, const uint32_t *numbers) {
  napi_handle_scope scope;
  napi_value arguments[MOST_ARGUMENTS], result;
  uint32_t number = 0;
  napi_open_handle_scope(core->env, &scope);
  for (size_t i = 0; i < count; i++) napi_create_uint32(core->env, numbers[i], &arguments[i]);
  if (napi_call_function(core->env, arguments[0], core->hooks[hook], count, arguments, &result) == napi_ok) {
    napi_get_value_uint32(core->env, result, &number);
  } else {
    core->counters[DEADLINE] = 0;
  }
  napi_close_handle_scope(core->env, scope);
  return number;
}

static uint64_t onRead(uc_engine *unicorn, uint64_t offset, unsigned bytes, void *data) {
  Device *device = data;
  return callHook(device->core, ON_READ, 1, (uint32_t[]){device->start + offset});
}

static void onWrite(uc_engine *unicorn, uint64_t offset, unsigned bytes, uint64_t value, void *data) {
  Device *device = data;
  callHook(device->core, ON_WRITE, 3, (uint32_t[]){device->start + offset, value, bytes});
}

static void onException(uc_engine *unicorn, uint32_t number, void *core) {
  uint32_t arguments[MOST_ARGUMENTS] = {number, readRegister(core, UC_ARM_REG_PC)};
  for (int i = 0; i < 4; i++) arguments[2 + i] = readRegister(core, UC_ARM_REG_R0 + i);
  uint32_t result = callHook(core, ON_EXCEPTION, MOST_ARGUMENTS, arguments);
  uc_reg_write(unicorn, UC_ARM_REG_R0, &result);
}

static void onBlock(uc_engine *unicorn, uint64_t address, uint32_t bytes, void *data) {
  Core *core = data;
  double *counters = core->counters;
  if (core->isStopped) return;
  if (counters[CYCLES] >= counters[DEADLINE]) {
    core->stoppedAt = address;
    core->isStopped = true;
    uc_emu_stop(unicorn);
    return;
  }
  Block *block = &core->blocks[address % CODE_BYTES / 2];
  if (block->bytes != bytes) {
    uint32_t packed = callHook(core, ON_NEW_BLOCK, 2, (uint32_t[]){address, bytes});
    *block = (Block){bytes, packed & 0xfff, packed >> 12 & 0xffff, packed >> 28};
  }
  counters[CYCLES] += block->cycles + (address == core->fallThrough ? 0 : TAKEN_BRANCH_CYCLES);
  counters[INSTRUCTIONS] += block->instructions;
  core->fallThrough = address + bytes;
  if (block->trap && counters[FIRST_SKIP + block->trap - 1]-- <= 0) {
    callHook(core, ON_TRAP, 2, (uint32_t[]){block->trap - 1, readRegister(core, UC_ARM_REG_SP)});
  }
}

/** The arguments of a call from JavaScript. The first is the core, except for `open`. */
typedef struct {
  Core *core;
  napi_value values[MOST_ARGUMENTS];
  uint32_t numbers[MOST_ARGUMENTS];
} Call;

static Call callOf(napi_env env, napi_callback_info info) {
  Call call = {0};
  size_t count = MOST_ARGUMENTS;
  napi_get_cb_info(env, info, &count, call.values, NULL, NULL);
  napi_get_value_external(env, call.values[0], (void **)&call.core);
  for (size_t i = 1; i < count; i++) napi_get_value_uint32(env, call.values[i], &call.numbers[i]);
  return call;
}

static napi_value outcome(napi_env env, uc_err error, uint32_t number) {
  napi_value result = NULL;
  if (error) napi_throw_error(env, NULL, uc_strerror(error));
  else napi_create_uint32(env, number, &result);
  return result;
}

static napi_value openCore(napi_env env, napi_callback_info info) {
  Core *core = calloc(1, sizeof *core);
  napi_value result;
  uc_hook hook;
  uc_err error = core ? uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &core->unicorn) : UC_ERR_NOMEM;
  if (!error) error = uc_ctl_set_cpu_model(core->unicorn, UC_CPU_ARM_CORTEX_M4);
  if (!error) error = uc_hook_add(core->unicorn, &hook, UC_HOOK_BLOCK, onBlock, core, 1, 0);
  if (!error) error = uc_hook_add(core->unicorn, &hook, UC_HOOK_INTR, onException, core, 1, 0);
  for (int i = 0; !error && i < MOST_CONTEXTS; i++) error = uc_context_alloc(core->unicorn, &core->contexts[i]);
  if (error) return outcome(env, error, 0);
  napi_get_typedarray_info(env, callOf(env, info).values[0], NULL, NULL, (void **)&core->counters, NULL, NULL);
  napi_create_external(env, core, NULL, NULL, &result);
  return result;
}

static napi_value closeCore(napi_env env, napi_callback_info info) {
  Core *core = callOf(env, info).core;
  for (int i = 0; i < MOST_CONTEXTS; i++) uc_context_free(core->contexts[i]);
  uc_err error = uc_close(core->unicorn);
  free(core);
  return outcome(env, error, 0);
}

static napi_value mapMemory(napi_env env, napi_callback_info info) {
  Call call = callOf(env, info);
  size_t length;
  void *bytes;
  napi_get_typedarray_info(env, call.values[2], NULL, &length, &bytes, NULL, NULL);
  return outcome(env, uc_mem_map_ptr(call.core->unicorn, call.numbers[1], length, call.numbers[3], bytes), 0);
}

static napi_value mapDevice(napi_env env, napi_callback_info info) {
  Call call = callOf(env, info);
  if (call.core->deviceCount == MOST_DEVICES) return outcome(env, UC_ERR_RESOURCE, 0);
  Device *device = &call.core->devices[call.core->deviceCount++];
  *device = (Device){call.core, call.numbers[1]};
  uc_err error = uc_mmio_map(call.core->unicorn, device->start, call.numbers[2], onRead, device, onWrite, device);
  return outcome(env, error, 0);
}

static napi_value run(napi_env env, napi_callback_info info) {
  Call call = callOf(env, info);
  Core *core = call.core;
  for (int i = 0; i < HOOKS; i++) napi_get_element(env, call.values[2], i, &core->hooks[i]);
  core->env = env;
  core->isStopped = false;
  uc_err error = uc_emu_start(core->unicorn, call.numbers[1] | 1, NOWHERE, 0, 0);
  return outcome(env, error, core->isStopped ? core->stoppedAt : readRegister(core, UC_ARM_REG_PC));
}

static napi_value getRegister(napi_env env, napi_callback_info info) {
  Call call = callOf(env, info);
  return outcome(env, UC_ERR_OK, readRegister(call.core, REGISTERS[call.numbers[1]]));
}

static napi_value setRegister(napi_env env, napi_callback_info info) {
  Call call = callOf(env, info);
  return outcome(env, uc_reg_write(call.core->unicorn, REGISTERS[call.numbers[1]], &call.numbers[2]), 0);
}

static napi_value saveContext(napi_env env, napi_callback_info info) {
  Call call = callOf(env, info);
  return outcome(env, uc_context_save(call.core->unicorn, call.core->contexts[call.numbers[1]]), 0);
}

static napi_value restoreContext(napi_env env, napi_callback_info info) {
  Call call = callOf(env, info);
  return outcome(env, uc_context_restore(call.core->unicorn, call.core->contexts[call.numbers[1]]), 0);
}

#define EXPORT(function) {.utf8name = #function, .method = function}

NAPI_MODULE_INIT() {
  napi_property_descriptor functions[] = {
      EXPORT(openCore),    EXPORT(closeCore),   EXPORT(mapMemory),   EXPORT(mapDevice),      EXPORT(run),
      EXPORT(getRegister), EXPORT(setRegister), EXPORT(saveContext), EXPORT(restoreContext),
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
