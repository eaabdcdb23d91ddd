package io.slotwright.node.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import io.slotwright.node.base.Log;
import io.slotwright.node.engine.Engine;
import java.io.IOException;

/** Answers a connection's first HTTP request, and closes it. */
final class HealthRequests extends ChannelInboundHandlerAdapter {
    private static final int MAX_HEAD_BYTES = 8192;

    private final Engine engine;
    private boolean answered;

    private HealthRequests(Engine engine) {
        this.engine = engine;
    }

    static void serve(Engine engine, Channel channel) {
        channel.pipeline()
                .addLast(
                        new HttpServerCodec(MAX_HEAD_BYTES, MAX_HEAD_BYTES, MAX_HEAD_BYTES),
                        new HealthRequests(engine));
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        try {
            if (message instanceof HttpRequest request && !answered) {
                answered = true;
                context.channel().config().setAutoRead(false);
                context.writeAndFlush(answer(request)).addListener(ChannelFutureListener.CLOSE);
            }
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    private FullHttpResponse answer(HttpRequest request) {
        if (request.decoderResult().isFailure()) {
            return text(HttpResponseStatus.BAD_REQUEST, "this port speaks HTTP");
        }
        if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
            return text(HttpResponseStatus.METHOD_NOT_ALLOWED, "only GET and HEAD are served");
        }
        return switch (request.uri().split("\\?", 2)[0]) {
            case "/livez" -> text(HttpResponseStatus.OK, "ok");
            case "/readyz" -> readiness();
            case "/metrics" -> response(HttpResponseStatus.OK, Scrape.CONTENT_TYPE, Scrape.of(engine));
            default -> text(HttpResponseStatus.NOT_FOUND, "the paths are /livez, /readyz and /metrics");
        };
    }

    private FullHttpResponse readiness() {
        String reason = engine.notReadyReason();
        return reason == null
                ? text(HttpResponseStatus.OK, "ok")
                : text(HttpResponseStatus.SERVICE_UNAVAILABLE, reason);
    }

    private static FullHttpResponse text(HttpResponseStatus status, String line) {
        return response(status, "text/plain; charset=utf-8", (line + "\n").getBytes(UTF_8));
    }

    private static FullHttpResponse response(HttpResponseStatus status, String type, byte[] body) {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body));
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
                .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length)
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        return response;
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (!(cause instanceof IOException)) {
            Log.warning("Cannot answer on the health port", cause);
        }
        var unused = context.close();
    }
}
