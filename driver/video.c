// SPDX-License-Identifier: GPL-2.0-or-later
/* /dev/videoN, one for each input: BT.601 frames, whose size follows from the standard. */
#include <linux/module.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "common/standards.h"
#include "driver/card.h"
#include "driver/compat.h"
#include "driver/log.h"

#define BYTES_PER_PIXEL	2

static const u32 pixel_formats[] = { V4L2_PIX_FMT_UYVY, V4L2_PIX_FMT_YUYV };

/* Only VIDIOC_S_STD changes it, so the node's lock is enough. */
static u32 standard_of(const struct genlock_input *input)
{
	return input->card->settings.input[input->source - 1].standard;
}

static struct genlock_signal signal_of(const struct genlock_input *input)
{
	struct genlock_signal signal;

	mutex_lock(&input->card->lock);
	signal = input->card->status.signal[input->source];
	mutex_unlock(&input->card->lock);
	return signal;
}

static void fill_format(const struct genlock_input *input, u32 pixelformat,
			struct v4l2_pix_format *format)
{
	const struct genlock_raster *raster = genlock_standard(standard_of(input))->raster;

	*format = (struct v4l2_pix_format){
		.width = GENLOCK_PICTURE_WIDTH,
		.height = raster->height,
		.pixelformat = pixelformat == V4L2_PIX_FMT_YUYV ? pixelformat : V4L2_PIX_FMT_UYVY,
		/* Plain INTERLACED would mean top field first for PAL-M and PAL-60. */
		.field = raster->bottom_field_first ? V4L2_FIELD_INTERLACED_BT :
						      V4L2_FIELD_INTERLACED_TB,
		.bytesperline = GENLOCK_PICTURE_WIDTH * BYTES_PER_PIXEL,
		.sizeimage = GENLOCK_PICTURE_WIDTH * BYTES_PER_PIXEL * raster->height,
		.colorspace = V4L2_COLORSPACE_SMPTE170M,
	};
}

static int querycap(struct file *file, void *priv, struct v4l2_capability *capability)
{
	struct genlock_input *input = video_drvdata(file);

	strscpy(capability->driver, KBUILD_MODNAME, sizeof(capability->driver));
	snprintf(capability->card, sizeof(capability->card), "Genlock %016llx",
		 input->card->hw.serial);
	return 0;
}

static int enum_format(struct file *file, void *priv, struct v4l2_fmtdesc *description)
{
	if (description->index >= ARRAY_SIZE(pixel_formats))
		return -EINVAL;

	description->pixelformat = pixel_formats[description->index];
	return 0;
}

static int get_format(struct file *file, void *priv, struct v4l2_format *format)
{
	struct genlock_input *input = video_drvdata(file);

	format->fmt.pix = input->format;
	return 0;
}

static int try_format(struct file *file, void *priv, struct v4l2_format *format)
{
	fill_format(video_drvdata(file), format->fmt.pix.pixelformat, &format->fmt.pix);
	return 0;
}

static int set_format(struct file *file, void *priv, struct v4l2_format *format)
{
	struct genlock_input *input = video_drvdata(file);

	if (vb2_is_busy(&input->capture.queue))
		return -EBUSY;

	fill_format(input, format->fmt.pix.pixelformat, &input->format);
	format->fmt.pix = input->format;
	return 0;
}

/* There is no cropping, but VIDIOC_CROPCAP needs this to give the pixel aspect. */
static int get_selection(struct file *file, void *priv, struct v4l2_selection *selection)
{
	struct genlock_input *input = video_drvdata(file);

	if (selection->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	switch (selection->target) {
	case V4L2_SEL_TGT_CROP:
	case V4L2_SEL_TGT_CROP_DEFAULT:
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = (struct v4l2_rect){
			.width = input->format.width,
			.height = input->format.height,
		};
		return 0;
	default:
		return -EINVAL;
	}
}

/* Height over width: 13.5 MHz against the square-pixel rates of 12 3/11 and 14.75 MHz. */
static int get_pixel_aspect(struct file *file, void *priv, int type, struct v4l2_fract *aspect)
{
	if (type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	if (genlock_standard(standard_of(video_drvdata(file)))->v4l2_id & V4L2_STD_525_60)
		*aspect = (struct v4l2_fract){ 11, 10 };
	else
		*aspect = (struct v4l2_fract){ 54, 59 };
	return 0;
}

static int get_std(struct file *file, void *priv, v4l2_std_id *id)
{
	*id = genlock_standard(standard_of(video_drvdata(file)))->v4l2_id;
	return 0;
}

static int set_std(struct file *file, void *priv, v4l2_std_id id)
{
	struct genlock_input *input = video_drvdata(file);
	u32 standard = genlock_std_from_v4l2(id);
	int err;

	if (standard == GENLOCK_STD_UNKNOWN)
		return -EINVAL;
	if (standard == standard_of(input))
		return 0;
	if (vb2_is_busy(&input->capture.queue))
		return -EBUSY;

	err = genlock_controls_set_standard(input, standard);
	fill_format(input, input->format.pixelformat, &input->format);
	return err;
}

static int query_std(struct file *file, void *priv, v4l2_std_id *id)
{
	struct genlock_input *input = video_drvdata(file);
	struct genlock_signal signal = signal_of(input);

	*id = genlock_detect_std(&signal, standard_of(input));
	return 0;
}

static int enum_input(struct file *file, void *priv, struct v4l2_input *description)
{
	struct genlock_input *input = video_drvdata(file);
	struct genlock_signal signal = signal_of(input);

	if (description->index)
		return -EINVAL;

	snprintf(description->name, sizeof(description->name), "Composite %u", input->source);
	description->type = V4L2_INPUT_TYPE_CAMERA;
	description->std = input->vdev.tvnorms;
	description->status = genlock_detect_status(&signal, standard_of(input));
	return 0;
}

static int get_input(struct file *file, void *priv, unsigned int *index)
{
	*index = 0;
	return 0;
}

static int set_input(struct file *file, void *priv, unsigned int index)
{
	return index ? -EINVAL : 0;
}

static int log_status(struct file *file, void *priv)
{
	genlock_log_status(video_drvdata(file));
	return 0;
}

static int subscribe_event(struct v4l2_fh *fh, const struct v4l2_event_subscription *subscription)
{
	if (subscription->type != V4L2_EVENT_SOURCE_CHANGE)
		return v4l2_ctrl_subscribe_event(fh, subscription);
	/* The id is the index of the node's only input. */
	return subscription->id ? -EINVAL : v4l2_src_change_event_subscribe(fh, subscription);
}

static const struct v4l2_ioctl_ops ioctl_ops = {
	.vidioc_querycap = querycap,
	.vidioc_enum_fmt_vid_cap = enum_format,
	.vidioc_g_fmt_vid_cap = get_format,
	.vidioc_try_fmt_vid_cap = try_format,
	.vidioc_s_fmt_vid_cap = set_format,
	.vidioc_g_selection = get_selection,
	.vidioc_g_pixelaspect = get_pixel_aspect,
	.vidioc_g_std = get_std,
	.vidioc_s_std = set_std,
	.vidioc_querystd = query_std,
	.vidioc_enum_input = enum_input,
	.vidioc_g_input = get_input,
	.vidioc_s_input = set_input,
	.vidioc_log_status = log_status,
	.vidioc_subscribe_event = subscribe_event,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,

	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = genlock_vb2_create_bufs,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,
};

static const struct v4l2_file_operations file_ops = {
	.owner = THIS_MODULE,
	.open = v4l2_fh_open,
	.release = vb2_fop_release,
	.read = vb2_fop_read,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
	.unlocked_ioctl = video_ioctl2,
};

void genlock_video_init(struct genlock_card *card, u32 index)
{
	struct genlock_input *input = &card->inputs[index];

	input->card = card;
	input->source = index + 1;
	mutex_init(&input->lock);
	fill_format(input, V4L2_PIX_FMT_UYVY, &input->format);
}

int genlock_video_create(struct genlock_input *input)
{
	struct video_device *vdev = &input->vdev;
	int err = genlock_capture_init(input);

	if (err)
		return err;

	snprintf(vdev->name, sizeof(vdev->name), "genlock input %u", input->source);
	vdev->v4l2_dev = &input->card->v4l2;
	vdev->fops = &file_ops;
	vdev->ioctl_ops = &ioctl_ops;
	/* The node is part of the card, which its v4l2_device frees. */
	vdev->release = video_device_release_empty;
	vdev->lock = &input->lock;
	vdev->queue = &input->capture.queue;
	vdev->ctrl_handler = &input->controls.handler;
	vdev->tvnorms = genlock_std_supported();
	vdev->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING | V4L2_CAP_READWRITE;
	video_set_drvdata(vdev, input);
	return video_register_device(vdev, VFL_TYPE_VIDEO, -1);
}

void genlock_video_destroy(struct genlock_input *input)
{
	vb2_video_unregister_device(&input->vdev);
}
