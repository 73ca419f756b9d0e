// Windows' job objects, in which the launcher keeps each worker's process tree. Each job belongs to the
// JavaScript thread that made it.
#include <node_api.h>
#include <windows.h>
// Needs windows.h first.
#include <tlhelp32.h>

enum { kAccess = PROCESS_SET_QUOTA | PROCESS_TERMINATE | PROCESS_QUERY_LIMITED_INFORMATION };

static ULONGLONG StartOf(HANDLE process) {
  FILETIME start, unused;
  if (!GetProcessTimes(process, &start, &unused, &unused, &unused)) return 0;
  return (ULONGLONG)start.dwHighDateTime << 32 | start.dwLowDateTime;
}

// A worker runs for a moment before it is in its job, and what it starts meanwhile is outside.
static void AddChildren(HANDLE job, HANDLE parent) {
  HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  if (snapshot == INVALID_HANDLE_VALUE) return;
  FILETIME now;
  GetSystemTimeAsFileTime(&now);
  const ULONGLONG listed = (ULONGLONG)now.dwHighDateTime << 32 | now.dwLowDateTime;
  const ULONGLONG born = StartOf(parent);
  const DWORD id = GetProcessId(parent);
  PROCESSENTRY32 entry = {.dwSize = sizeof entry};
  for (BOOL more = Process32First(snapshot, &entry); more; more = Process32Next(snapshot, &entry)) {
    if (entry.th32ParentProcessID != id) continue;
    HANDLE child = OpenProcess(kAccess, FALSE, entry.th32ProcessID);
    if (child == NULL) continue;
    // Ids are used again: an older process had another parent, and a newer one is not the one listed.
    const ULONGLONG start = StartOf(child);
    BOOL inside = TRUE;
    if (born != 0 && born <= start && start <= listed && IsProcessInJob(child, job, &inside) && !inside &&
        AssignProcessToJobObject(job, child)) {
      AddChildren(job, child);
    }
    CloseHandle(child);
  }
  CloseHandle(snapshot);
}

static HANDLE JobAround(DWORD pid) {
  HANDLE process = OpenProcess(kAccess | SYNCHRONIZE, FALSE, pid);
  if (process == NULL) return NULL;
  HANDLE job = CreateJobObjectW(NULL, NULL);
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {0};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
  if (job != NULL &&
      SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits) &&
      (AssignProcessToJobObject(job, process) || WaitForSingleObject(process, 0) == WAIT_OBJECT_0)) {
    AddChildren(job, process);
  } else if (job != NULL) {
    CloseHandle(job);
    job = NULL;
  }
  CloseHandle(process);
  return job;
}

static napi_value ArgumentOf(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument = NULL;
  napi_get_cb_info(env, info, &count, &argument, NULL, NULL);
  return argument;
}

// Null for what is no job, or one that is closed.
static HANDLE JobOf(napi_env env, napi_callback_info info) {
  void* job = NULL;
  napi_unwrap(env, ArgumentOf(env, info), &job);
  return job;
}

static void Finalize(napi_env env, void* job, void* hint) {
  (void)env;
  (void)hint;
  CloseHandle(job);
}

static napi_value Enclose(napi_env env, napi_callback_info info) {
  uint32_t pid;
  napi_value holder;
  if (napi_get_value_uint32(env, ArgumentOf(env, info), &pid) != napi_ok) return NULL;
  if (napi_create_object(env, &holder) != napi_ok) return NULL;
  HANDLE job = JobAround(pid);
  if (job == NULL) return NULL;
  if (napi_wrap(env, holder, job, Finalize, NULL, NULL) == napi_ok) return holder;
  CloseHandle(job);
  return NULL;
}

static napi_value Count(napi_env env, napi_callback_info info) {
  HANDLE job = JobOf(env, info);
  JOBOBJECT_BASIC_ACCOUNTING_INFORMATION accounts = {0};
  if (job != NULL) {
    QueryInformationJobObject(job, JobObjectBasicAccountingInformation, &accounts, sizeof accounts, NULL);
  }
  napi_value count = NULL;
  napi_create_uint32(env, accounts.ActiveProcesses, &count);
  return count;
}

static napi_value Terminate(napi_env env, napi_callback_info info) {
  HANDLE job = JobOf(env, info);
  if (job != NULL) TerminateJobObject(job, 1);
  return NULL;
}

static napi_value Close(napi_env env, napi_callback_info info) {
  void* job = NULL;
  if (napi_remove_wrap(env, ArgumentOf(env, info), &job) == napi_ok) CloseHandle(job);
  return NULL;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {.utf8name = "enclose", .method = Enclose},
      {.utf8name = "count", .method = Count},
      {.utf8name = "terminate", .method = Terminate},
      {.utf8name = "close", .method = Close},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
