/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What sparse must be told before it can read glibc's headers and gcc's attributes. */
#define __STDC_NO_VLA__ 1
#define target_clones(...) unused
